import { useEffect, useState } from 'preact/hooks';
import { access } from '../client/session.js';
import { Observable } from '../observable.js';
import { go, link, place } from '../shell/location.js';

/** The files that wait to be added. The first is under review. */
export const chosenFiles = new Observable<readonly File[]>([]);

/** Set by a view that takes another kind of file than prices, while it is open. Several files are still prices. */
export const fileTaker = new Observable<((file: File) => void) | undefined>(undefined);

export function chooseFiles(files: FileList | null): void {
  if (!files?.length) return;
  if (fileTaker.value && files.length === 1) return fileTaker.value(files[0]);
  // The review has a URL of its own, or the first series to arrive would replace it with the overview.
  if (place.value.steps[0] !== 'add') go(link(['add']));
  chosenFiles.set([...files]);
}

export function dismissFile(file: File): void {
  chosenFiles.set(chosenFiles.value.filter((other) => other !== file));
}

/** Takes files dropped anywhere on any page, and tells whether any are being dragged over it. */
export function useFileDrop(): boolean {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragleave' && event.relatedTarget !== null) return;
      setDragging(event.type === 'dragover' && access.value === 'write');
      if (event.type === 'drop') chooseFiles(event.dataTransfer.files);
    };
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, handle, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return dragging;
}
