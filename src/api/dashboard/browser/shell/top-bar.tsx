import type { VNode } from 'preact';
import { access, apiKey, changeKey } from '../client/session.js';
import { useObservable } from '../observable.js';
import { Icon } from '../widgets/icon.js';
import { link, place } from './location.js';
import { switchTheme, theme } from './theme.js';

export function TopBar(): VNode {
  const [section] = useObservable(place).steps;
  const [granted, key] = [useObservable(access), useObservable(apiKey)];
  const isDark = useObservable(theme) === 'dark';
  return (
    <header class="top-bar">
      <a class="brand" href={link([])} aria-label="volcast">
        <img src="dashboard/icon.svg" alt="" width={26} height={26} />
        <span>volcast</span>
      </a>
      <nav aria-label="Main">
        <a href={link([])} aria-current={section === undefined ? 'page' : undefined}>
          Overview
        </a>
        {granted === 'write' && (
          <a href={link(['add'])} aria-current={section === 'add' ? 'page' : undefined}>
            Add prices
          </a>
        )}
        <a href="docs">API</a>
      </nav>
      {granted === 'read' && <span class="badge note">Read-only</span>}
      {key !== null && granted !== 'locked' && (
        <button class="quiet" onClick={() => changeKey(null)}>
          Forget key
        </button>
      )}
      <button
        class="quiet"
        onClick={switchTheme}
        aria-label={`Switch to the ${isDark ? 'light' : 'dark'} theme`}
      >
        <Icon name={isDark ? 'sun' : 'moon'} />
      </button>
    </header>
  );
}
