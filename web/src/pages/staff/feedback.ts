// Sound and vibration, so that staff know the outcome without looking.

import { useEffect } from 'preact/hooks';
import type { Outcome } from './counter.ts';

const NOTE_SECONDS = 0.11;
const STAMP = { hertz: [880, 1320], vibration: [60] };
const REWARD = { hertz: [660, 880, 1100, 1320], vibration: [60, 60, 60, 60, 160] };
const REFUSAL = { hertz: [330, 247, 247], vibration: [200, 80, 200] };

let audio: AudioContext | undefined;

/** Browsers start sound only during a tap or key press, and suspend it again in the background. */
export function useSound() {
  useEffect(() => {
    const unlock = () => void (audio ??= new AudioContext()).resume();
    const unmounted = new AbortController();
    for (const event of ['click', 'keydown']) addEventListener(event, unlock, { signal: unmounted.signal });
    return () => unmounted.abort();
  }, []);
}

export function signalOutcome(kind: Outcome['kind']) {
  const { hertz, vibration } =
    kind === 'stamped' ? STAMP : kind === 'full' || kind === 'redeemed' ? REWARD : REFUSAL;
  if ('vibrate' in navigator) navigator.vibrate(vibration);

  const context = (audio ??= new AudioContext());
  // Notes queued while suspended would all sound at the next tap.
  if (context.state !== 'running') return void context.resume();
  hertz.forEach((frequency, index) => {
    const start = context.currentTime + index * NOTE_SECONDS;
    const end = start + NOTE_SECONDS * 1.5;
    const volume = new GainNode(context);
    volume.gain.setValueAtTime(0.4, start).exponentialRampToValueAtTime(0.01, end);
    const note = new OscillatorNode(context, { frequency, type: 'triangle' });
    note.connect(volume).connect(context.destination);
    note.start(start);
    note.stop(end);
  });
}
