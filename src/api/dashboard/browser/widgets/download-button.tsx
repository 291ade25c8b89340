import type { ComponentChildren, VNode } from 'preact';
import { download } from '../client/http.js';
import { useAction } from '../client/use-action.js';
import { Failure } from './notice.js';

interface Props {
  path: string;
  fileName: string;
  children: ComponentChildren;
}

export function DownloadButton({ path, fileName, children }: Props): VNode {
  const saving = useAction();
  return (
    <>
      <button type="button" disabled={saving.busy} onClick={() => saving.run(() => download(path, fileName))}>
        {children}
      </button>
      {saving.error && <Failure error={saving.error} />}
    </>
  );
}
