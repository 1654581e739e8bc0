import { useState } from 'preact/hooks';
import { endSession } from '../../api/client.ts';
import type { PageProps } from '../../app/routes.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useOnline } from '../../lib/page-state.ts';
import { Footer } from '../../ui/Footer.tsx';
import { ErrorText, Loading, OfflineBadge } from '../../ui/Message.tsx';
import { useSound } from './feedback.ts';
import { PinPad } from './PinPad.tsx';
import { QueueStatus } from './queue/QueueStatus.tsx';
import { useQueue } from './queue/sender.ts';
import { hasShiftEnded, haveRulesChanged } from './refusals.ts';
import { Scanner } from './Scanner.tsx';
import { useShift } from './shift.ts';
import { staffText } from './text/index.ts';
import './staff.css';

export default function StaffPage({ vendor }: PageProps) {
  const t = useText(staffText);
  const common = useText(commonText);
  const online = useOnline();
  const { shift, setShift, refreshRules, unreachable } = useShift();
  const [shiftEnded, setShiftEnded] = useState(false);
  const signingOut = useAction();
  const queue = useQueue(shift, onRefusal);
  const offline = !online || unreachable || queue.unreachable;
  useSound();

  function onRefusal(error: unknown) {
    if (hasShiftEnded(error)) {
      setShiftEnded(true);
      setShift(null);
    } else if (haveRulesChanged(error)) refreshRules();
  }

  async function signOut() {
    await endSession('/api/v1/staff/logout');
    setShiftEnded(false);
    setShift(null);
  }

  if (shift === undefined && !offline) return <Loading />;
  return (
    <main class="page staff">
      <BrandHeader vendor={vendor}>
        {offline ? (
          <OfflineBadge />
        ) : (
          <bdi class="staff-name muted small">{shift?.staff.name ?? t('staff')}</bdi>
        )}
      </BrandHeader>
      <QueueStatus timeZone={vendor.time_zone} signedIn={Boolean(shift)} />
      {shift ? (
        <Scanner vendor={vendor} shift={shift} queue={queue} offline={offline} onRefusal={onRefusal} />
      ) : (
        <PinPad disabled={offline} shiftEnded={shiftEnded} onSignedIn={setShift} />
      )}
      <ErrorText>{signingOut.error !== undefined && describeError(signingOut.error)}</ErrorText>
      <Footer>
        {shift && (
          <button class="quiet" disabled={offline} onClick={() => signingOut.run(signOut)}>
            {common('signOut')}
          </button>
        )}
      </Footer>
    </main>
  );
}
