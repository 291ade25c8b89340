import { Observable } from '../observable.js';

type Theme = 'light' | 'dark';

const THEME_ITEM = 'volcast-theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const systemTheme = (): Theme => (prefersDark.matches ? 'dark' : 'light');

export const theme = new Observable<Theme>('light');

function apply(): void {
  const saved = localStorage.getItem(THEME_ITEM);
  const chosen = saved === 'light' || saved === 'dark' ? saved : systemTheme();
  document.documentElement.dataset.theme = chosen;
  theme.set(chosen);
}

apply();
prefersDark.addEventListener('change', apply);

/** Choosing the system's own theme goes back to following it. */
export function switchTheme(): void {
  const other = theme.value === 'dark' ? 'light' : 'dark';
  if (other === systemTheme()) localStorage.removeItem(THEME_ITEM);
  else localStorage.setItem(THEME_ITEM, other);
  apply();
}
