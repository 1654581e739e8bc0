import { useLayoutEffect } from 'preact/hooks';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { StampCard } from '../../brand/StampCard.tsx';
import { Terms } from '../../brand/Terms.tsx';
import { useText } from '../../i18n/text.ts';
import { abandonChallenge, enter, pending, requestCode, verifyCode } from './challenge.ts';
import { CodeStep } from './CodeStep.tsx';
import { ContactStep } from './ContactStep.tsx';
import { isInviteOnly } from './policy.ts';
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

  return (
    <SignInFrame vendor={vendor}>
      {challenge?.purpose === 'sign_in' ? (
        <CodeStep
          key={challenge.sent.id}
          sent={challenge.sent}
          ifRegistered={isInviteOnly(vendor)}
          verify={async (code) => enter(vendor, await verifyCode(challenge.sent.id, code))}
          renew={async () => setChallenge(await requestCode(vendor, challenge.applicant))}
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
          <ContactStep vendor={vendor} onSent={setChallenge} />
          <Terms program={program} />
        </>
      )}
    </SignInFrame>
  );
}
