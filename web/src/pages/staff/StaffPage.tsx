import { useCallback, useEffect, useState } from 'preact/hooks';
import { api, ApiError, endSession, reply } from '../../api/client.ts';
import type { Reply } from '../../api/types.ts';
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
import { Scanner } from './Scanner.tsx';
import { staffText } from './text/index.ts';
import './staff.css';

type Staff = Reply<'/api/v1/staff/me', 'get'>['staff'];

const RECHECK_MS = 5000;

export default function StaffPage({ vendor }: PageProps) {
  const t = useText(staffText);
  const common = useText(commonText);
  const online = useOnline();
  const { staff, setStaff, unreachable } = useShift();
  const [shiftEnded, setShiftEnded] = useState(false);
  const signingOut = useAction();
  const offline = !online || unreachable;
  useSound();

  const endShift = useCallback(() => {
    setShiftEnded(true);
    setStaff(null);
  }, [setStaff]);

  async function signOut() {
    await endSession('/api/v1/staff/logout');
    setShiftEnded(false);
    setStaff(null);
  }

  if (staff === undefined && !offline) return <Loading />;
  return (
    <main class="page staff">
      <BrandHeader vendor={vendor}>
        {offline ? <OfflineBadge /> : <bdi class="staff-name muted small">{staff?.name ?? t('staff')}</bdi>}
      </BrandHeader>
      {staff ? (
        <Scanner disabled={offline} onShiftEnded={endShift} />
      ) : (
        <PinPad disabled={offline} shiftEnded={shiftEnded} onSignedIn={setStaff} />
      )}
      <ErrorText>{signingOut.error !== undefined && describeError(signingOut.error)}</ErrorText>
      <Footer>
        {staff && (
          <button class="quiet" disabled={offline} onClick={() => signingOut.run(signOut)}>
            {common('signOut')}
          </button>
        )}
      </Footer>
    </main>
  );
}

/** Who is signed in: `null` for nobody, `undefined` until the server has said. */
function useShift() {
  const [staff, setStaff] = useState<Staff | null>();
  const [failures, setFailures] = useState(0);
  const online = useOnline();
  const unknown = staff === undefined;

  useEffect(() => {
    if (!unknown || !online) return;
    const ask = () => {
      reply(api.GET('/api/v1/staff/me')).then(
        (session) => setStaff(session.staff),
        (error: unknown) =>
          error instanceof ApiError && error.transient ? setFailures(failures + 1) : setStaff(null),
      );
    };
    const timer = setTimeout(ask, failures && RECHECK_MS);
    return () => clearTimeout(timer);
  }, [unknown, online, failures]);

  return { staff, setStaff, unreachable: unknown && failures > 0 };
}
