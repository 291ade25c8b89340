import { useEffect, useState } from 'preact/hooks';
import { access } from '../client/session.js';
import { Observable } from '../observable.js';
import { go, link, place } from '../shell/location.js';

/** The file that is being added. */
export const chosenFile = new Observable<File | undefined>(undefined);

/** Takes a file dropped anywhere on any page, and tells whether one is being dragged over it. */
export function useFileDrop(): boolean {
  const [dragging, setDragging] = useState(false);
  useEffect(() => {
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (event.type === 'dragleave' && event.relatedTarget !== null) return;
      setDragging(event.type === 'dragover' && access.value === 'write');
      const file = event.type === 'drop' && event.dataTransfer.files.item(0);
      if (!file) return;
      if (place.value.steps[0] !== 'add') go(link(['add']));
      chosenFile.set(file);
    };
    const listening = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, handle, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return dragging;
}
