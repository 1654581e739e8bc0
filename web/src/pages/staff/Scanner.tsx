import { useState } from 'preact/hooks';
import type { Vendor } from '../../api/types.ts';
import { useWakeLock } from '../../lib/wake-lock.ts';
import { useCounter } from './counter.ts';
import { EnrolForm } from './EnrolForm.tsx';
import { signalOutcome } from './feedback.ts';
import { useHasSeenHeldRewards } from './held-rewards.ts';
import { LookUpForm } from './LookUpForm.tsx';
import { OutcomePanel } from './OutcomePanel.tsx';
import type { Queue } from './queue/sender.ts';
import { Camera } from './scan/Camera.tsx';
import { ScanGate } from './scan/gate.ts';
import { useKeyboardScanner } from './scan/keyboard.ts';
import type { Shift } from './shift.ts';
import { StampChoice, Tool } from './Tools.tsx';
import { UndoBar } from './UndoBar.tsx';

interface Props {
  vendor: Vendor;
  shift: Shift;
  queue: Queue;
  offline: boolean;
  onRefusal: (error: unknown) => void;
}

/** Joins the ways of naming a member to the counter, and shows what came of the last one. */
export function Scanner({ vendor, shift, queue, offline, onRefusal }: Props) {
  const rules = shift.counter;
  const [gate] = useState(() => new ScanGate());
  const [wantsLookUp, setWantsLookUp] = useState(false);
  const counter = useCounter(shift.staff.staff_id, queue, offline, onRefusal);
  const { lastAction, stamps, setStamps } = counter;
  const hasSeenHeldRewards = useHasSeenHeldRewards(counter.outcome);
  useWakeLock();

  const lookingUp = wantsLookUp && rules.look_up;
  const givesSeveral = rules.stamps_per_visit > 1;
  const rewardsAreHeld = rules.holds_rewards || hasSeenHeldRewards;
  const blank = counter.outcome?.kind === 'blank' ? counter.outcome : undefined;
  const locked = offline || counter.isBusy();
  // Only stamps can wait.
  const paused = offline && !(queue.isOpen() && stamps > 0);

  function onFrame(code: string | undefined) {
    const isNew = gate.observe(code, performance.now());
    if (!code || !isNew || paused || lookingUp || blank || counter.isBusy()) return;
    gate.sent(code);
    void counter.scan([code]).then((recognised) => recognised && gate.served(code));
  }

  function onTypedScan(readings: string[]) {
    // The scanner has beeped for a scan that cannot be taken, so the page must contradict it.
    if (paused || counter.isBusy()) signalOutcome('refusal');
    else {
      setWantsLookUp(false);
      void counter.scan(readings);
    }
  }
  useKeyboardScanner(onTypedScan);

  return (
    <>
      <Camera onFrame={onFrame} offline={paused}>
        <OutcomePanel counter={counter} disabled={offline} timeZone={vendor.time_zone} />
        {lookingUp && (
          <LookUpForm
            disabled={offline}
            onFound={(found) => {
              setWantsLookUp(false);
              counter.showFound(found);
            }}
            onScan={onTypedScan}
            onRefusal={onRefusal}
            onCancel={() => setWantsLookUp(false)}
          />
        )}
        {blank && (
          <EnrolForm
            disabled={offline}
            onEnrol={(name) => counter.enrol(blank.readings, name)}
            onScan={onTypedScan}
            onCancel={counter.clear}
          />
        )}
      </Camera>
      {rules.staff_undo && lastAction && !lookingUp && (
        <UndoBar
          key={`${lastAction.member.member_id}:${lastAction.sequence}`}
          action={lastAction}
          disabled={locked}
          onUndo={() => void counter.undo(lastAction)}
        />
      )}
      {givesSeveral && (
        <StampChoice
          most={rules.stamps_per_visit}
          value={stamps}
          disabled={paused || counter.isBusy()}
          onChange={setStamps}
        />
      )}
      {(rewardsAreHeld || rules.look_up) && (
        <div class="tools">
          {rewardsAreHeld && (
            <Tool
              name="noStamp"
              on={stamps === 0}
              disabled={locked && !(stamps === 0 && queue.isOpen())}
              onChange={(on) => setStamps(on ? 0 : 1)}
            />
          )}
          {rules.look_up && (
            <Tool
              name="forgottenPhone"
              on={lookingUp}
              disabled={locked}
              onChange={(on) => {
                counter.clear();
                if (stamps === 0) setStamps(1);
                setWantsLookUp(on);
              }}
            />
          )}
        </div>
      )}
    </>
  );
}
