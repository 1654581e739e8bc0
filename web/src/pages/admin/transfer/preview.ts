// Keeps an import's preview in step with the choices on screen.

import { useEffect, useState } from 'preact/hooks';
import { useAction } from '../../../lib/action.ts';
import { useLatest } from '../../../lib/latest.ts';
import { changed, type Choices, choicesOf } from './choices.ts';
import { askForPreview, type Import, isRunning } from './import.ts';

/** A file may be previewed only so often, so a run of changes makes one preview. */
const PAUSE_MS = 700;

export type Preview = ReturnType<typeof usePreview>;

export function usePreview(job: Import, show: (job: Import) => void) {
  const { layout, state } = job;
  const [asked, setAsked] = useState<Choices>(job.choices);
  // An upload that was left just before its first preview gets it now.
  const [wanted, setWanted] = useState<Choices | undefined>(state === 'UPLOADING' ? {} : undefined);
  const [tried, setTried] = useState<Choices>();
  const { busy, error, run } = useAction();

  // One request at a time, so that the server's last is ours too.
  const send = useLatest((choices: Choices) => {
    setTried(choices);
    run(async () => {
      show(await askForPreview(job, choices));
      setAsked(choices);
    });
  });
  useEffect(() => {
    if (!wanted || wanted === tried || busy) return;
    const timer = setTimeout(() => send(wanted), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [wanted, tried, busy, send]);

  const isUnsent = wanted !== undefined && wanted !== asked;
  const isCurrent = !isUnsent && !isRunning(job);
  // A file that could not be read keeps the layout from before, so what was asked for stays on screen.
  const isRead = isCurrent && (state === 'READY' || (asked.sheet ?? layout?.sheet) === layout?.sheet);
  const read = { ...asked, ...(layout && choicesOf(layout, asked)) };
  const choices = isRead ? read : (wanted ?? read);

  return {
    /** Their `fields` are null while the columns are not known. */
    choices,
    /** The server's state answers `choices`. */
    isCurrent,
    /** The layout is that of `choices`. */
    isRead,
    failure: isUnsent && wanted === tried ? error : undefined,
    change: (change: Choices) => setWanted(changed(choices, change)),
    retry: () => setTried(undefined),
  };
}
