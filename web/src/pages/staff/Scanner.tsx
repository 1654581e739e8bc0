import { useState } from 'preact/hooks';
import { useWakeLock } from '../../lib/wake-lock.ts';
import { useCounter } from './counter.ts';
import { signalOutcome } from './feedback.ts';
import { OutcomePanel } from './OutcomePanel.tsx';
import { Camera } from './scan/Camera.tsx';
import { ScanGate } from './scan/gate.ts';
import { useKeyboardScanner } from './scan/keyboard.ts';

/** Joins the two ways of reading a code to the counter, and shows what came of the last one. */
export function Scanner({ disabled, onShiftEnded }: { disabled: boolean; onShiftEnded: () => void }) {
  const [gate] = useState(() => new ScanGate());
  const counter = useCounter(onShiftEnded);
  useWakeLock();

  function onFrame(code: string | undefined) {
    const isNew = gate.observe(code, performance.now());
    if (!code || !isNew || disabled || counter.isBusy()) return;
    gate.sent(code);
    void counter.stamp([code]).then((recognised) => recognised && gate.served(code));
  }

  useKeyboardScanner((readings) => {
    // The scanner has beeped for a scan that cannot be taken, so the page must contradict it.
    if (disabled || counter.isBusy()) signalOutcome('refused');
    else void counter.stamp(readings);
  });

  return (
    <Camera onFrame={onFrame} offline={disabled}>
      <OutcomePanel
        outcome={counter.outcome}
        disabled={disabled}
        onRedeem={counter.redeem}
        onClose={counter.clear}
      />
    </Camera>
  );
}
