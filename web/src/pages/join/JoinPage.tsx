import { useEffect, useState } from 'preact/hooks';
import { api, reply } from '../../api/client.ts';
import { redirect } from '../../app/router.ts';
import type { PageProps } from '../../app/routes.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { StampCard } from '../../brand/StampCard.tsx';
import { Terms } from '../../brand/Terms.tsx';
import { useText } from '../../i18n/text.ts';
import { useOnline } from '../../lib/page-state.ts';
import { forgetMember } from '../../lib/storage.ts';
import { Footer } from '../../ui/Footer.tsx';
import { OfflineBadge } from '../../ui/Message.tsx';
import { lastCard } from '../card/last-card.ts';
import { type Applicant, dropChallenge, pendingChallenge } from './challenge.ts';
import { CodeStep } from './CodeStep.tsx';
import { ContactStep } from './ContactStep.tsx';
import { joinText } from './text/index.ts';
import './join.css';

export default function JoinPage({ vendor }: PageProps) {
  const t = useText(joinText);
  const online = useOnline();
  const [challenge, setChallenge] = useState(pendingChallenge);
  const [draft, setDraft] = useState<Applicant>();
  const { branding, program } = vendor;
  useSkipWhenSignedIn();

  return (
    <main class="page">
      <BrandHeader vendor={vendor}>{!online && <OfflineBadge />}</BrandHeader>
      {challenge ? (
        <CodeStep
          key={challenge.otp_id}
          challenge={challenge}
          onResent={setChallenge}
          onSignedIn={() => {
            forgetMember();
            redirect('/card');
          }}
          onBack={() => {
            dropChallenge();
            setDraft(challenge.applicant);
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
          <ContactStep vendor={vendor} draft={draft} onSent={setChallenge} />
          <Terms program={program} />
        </>
      )}
      <Footer />
    </main>
  );
}

/** A member who scans the poster again goes straight to their card. The form does not wait for the answer. */
function useSkipWhenSignedIn() {
  useEffect(() => {
    let shown = true;
    const signedIn = lastCard.read() ? Promise.resolve() : reply(api.GET('/api/v1/me'));
    signedIn.then(
      () => shown && redirect('/card'),
      () => undefined,
    );
    return () => {
      shown = false;
    };
  }, []);
}
