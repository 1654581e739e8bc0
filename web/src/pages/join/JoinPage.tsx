import { useLayoutEffect, useState } from 'preact/hooks';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { StampCard } from '../../brand/StampCard.tsx';
import { Terms } from '../../brand/Terms.tsx';
import { useText } from '../../i18n/text.ts';
import { abandonChallenge, type Applicant, enter, pending, requestCode, verifyCode } from './challenge.ts';
import { CodeStep } from './CodeStep.tsx';
import { ContactStep } from './ContactStep.tsx';
import { isUnsent } from './errors.ts';
import { isInviteOnly, waysOf } from './policy.ts';
import { useKeptStep } from './sent-code.ts';
import { useSkipWhenSignedIn } from './signed-in.ts';
import { SignInFrame } from './SignInFrame.tsx';
import { joinText } from './text/index.ts';

export default function JoinPage({ vendor }: PageProps) {
  const t = useText(joinText);
  const [challenge, setChallenge] = useKeptStep(pending);
  const { branding, program } = vendor;
  useSkipWhenSignedIn(vendor);

  const forPassword = vendor.sign_in.passwords && challenge && challenge.purpose !== 'sign_in';
  useLayoutEffect(() => {
    if (forPassword) redirect(`/login/password${location.search}`);
  }, [forPassword]);

  const [unsent, setUnsent] = useState<{ failure: unknown; count: number }>();

  /** Moves to email with all that was typed, if that gets around the failure. Otherwise the step shows it. */
  function fallBack(applicant: Applicant, failure: unknown) {
    if (applicant.by !== 'phone' || !waysOf(vendor).includes('email') || !isUnsent(failure)) throw failure;
    abandonChallenge({ ...applicant, by: 'email' });
    setChallenge(undefined);
    setUnsent({ failure, count: (unsent?.count ?? 0) + 1 });
  }

  const send = (applicant: Applicant) =>
    requestCode(vendor, applicant).then(
      (sent) => {
        setChallenge(sent);
        setUnsent(undefined);
      },
      (failure: unknown) => fallBack(applicant, failure),
    );

  return (
    <SignInFrame vendor={vendor}>
      {challenge?.purpose === 'sign_in' ? (
        <CodeStep
          key={challenge.sent.id}
          sent={challenge.sent}
          ifRegistered={isInviteOnly(vendor)}
          verify={async (code) => enter(vendor, await verifyCode(challenge.sent.id, code))}
          renew={() => send(challenge.applicant)}
          onResendFailed={(failure) => fallBack(challenge.applicant, failure)}
          onChange={(sent) => setChallenge({ ...challenge, sent })}
          onBack={() => {
            abandonChallenge(challenge.applicant);
            setChallenge(undefined);
          }}
        />
      ) : (
        <>
          {branding.welcome_text && <p class="prose muted">{branding.welcome_text}</p>}
          {program && (
            <StampCard
              branding={branding}
              card={{ ...program, stamps_count: 0 }}
              caption={t('collect', { count: program.stamps_required })}
            />
          )}
          <ContactStep key={unsent?.count} vendor={vendor} send={send} unsent={unsent?.failure} />
          <Terms program={program} />
        </>
      )}
    </SignInFrame>
  );
}
