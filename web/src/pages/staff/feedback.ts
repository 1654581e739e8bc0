// Sound and vibration, so that staff know the outcome without looking.

import { useEffect } from 'preact/hooks';
import type { Outcome } from './outcome.ts';

const NOTE_SECONDS = 0.11;
const TONES = {
  stamp: { hertz: [880, 1320], vibration: [60] },
  reward: { hertz: [660, 880, 1100, 1320], vibration: [60, 60, 60, 60, 160] },
  refusal: { hertz: [330, 247, 247], vibration: [200, 80, 200] },
  neutral: { hertz: [660], vibration: [30] },
};

type Tone = keyof typeof TONES;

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

export function toneOf(outcome: Outcome): Tone {
  switch (outcome.kind) {
    case 'stamped':
      return outcome.earned.length > 0 ? 'reward' : 'stamp';
    case 'full':
    case 'redeemed':
      return 'reward';
    case 'queued':
      return 'stamp';
    case 'blank':
    case 'read':
    case 'undone':
      return 'neutral';
    default:
      return 'refusal';
  }
}

export function signalOutcome(tone: Tone) {
  const { hertz, vibration } = TONES[tone];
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
