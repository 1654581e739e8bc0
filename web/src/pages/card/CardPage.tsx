import { useState } from 'preact/hooks';
import { ApiError } from '../../api/client.ts';
import type { Branding, Card } from '../../api/types.ts';
import type { PageProps } from '../../app/routes.ts';
import { signInAndReturn, signOut } from '../../app/session.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { StampCard } from '../../brand/StampCard.tsx';
import { Terms } from '../../brand/Terms.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useOnline } from '../../lib/page-state.ts';
import { Footer } from '../../ui/Footer.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText, Loading, Message, OfflineBadge, Spinner } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { History } from './History.tsx';
import { useLiveCard } from './live-card.ts';
import { QrCode } from './QrCode.tsx';
import { cardText } from './text/index.ts';
import './card.css';

export default function CardPage({ vendor }: PageProps) {
  const t = useText(cardText);
  const common = useText(commonText);
  const { view, qrText, error } = useLiveCard(signInAndReturn);
  const offline = !useOnline() || (error instanceof ApiError && error.status === 0);
  const signingOut = useAction();
  const problem = offline ? t('codeOffline') : error !== undefined && describeError(error);

  if (!view)
    return problem ? (
      <Message title={common(offline ? 'offline' : 'cannotOpen')} detail={problem} />
    ) : (
      <Loading />
    );

  const { card, member, history } = view;
  return (
    <main class="page">
      <BrandHeader vendor={vendor}>
        {offline ? (
          <OfflineBadge />
        ) : (
          <PageLink to="/account" class="badge account-link" aria-label={t('account')}>
            <Icon name="person" />
          </PageLink>
        )}
      </BrandHeader>
      {card && (
        <div class="ticket">
          <LiveStampCard
            key={card.card_id}
            branding={vendor.branding}
            card={card}
            justRedeemed={card.stamps_count === 0 && history[0]?.type === 'REDEEM'}
          />
          <section class="panel ticket-stub">
            {qrText ? (
              <QrCode text={qrText} label={t('qrLabel')} />
            ) : (
              <div class="qr-absent muted">
                {problem ? <Icon name={offline ? 'offline' : 'alert'} /> : <Spinner />}
                <p>{problem}</p>
              </div>
            )}
            {(qrText ?? !problem) && (
              <p class="muted small">
                {t(card.stamps_count < card.stamps_required ? 'showToStamp' : 'showToRedeem')}
              </p>
            )}
          </section>
        </div>
      )}
      {vendor.has_portal && (
        <PageLink to="/portal" class="button secondary">
          {common('portal')}
        </PageLink>
      )}
      <Greeting name={member.name} text={vendor.branding.welcome_text} hasCard={Boolean(card)} />
      {(card ?? history.length > 0) && <History entries={history} timeZone={vendor.time_zone} />}
      <Terms program={view.program} />
      <ErrorText>{signingOut.error !== undefined && describeError(signingOut.error)}</ErrorText>
      <Footer>
        <button class="quiet" onClick={() => signingOut.run(signOut)}>
          {common('signOut')}
        </button>
      </Footer>
    </main>
  );
}

function LiveStampCard({
  branding,
  card,
  justRedeemed,
}: {
  branding: Branding;
  card: Card;
  justRedeemed: boolean;
}) {
  const t = useText(cardText);
  const [stampsAtOpening] = useState(card.stamps_count);
  const count = card.stamps_required - card.stamps_count;
  const caption = justRedeemed ? t('newCard') : count > 0 ? t('stampsToGo', { count }) : t('rewardReady');
  return <StampCard branding={branding} card={card} caption={caption} settled={stampsAtOpening} />;
}

function Greeting({ name, text, hasCard }: { name: string | null; text: string | null; hasCard: boolean }) {
  const t = useText(cardText);
  if (hasCard && !name && !text) return null;
  return (
    <section class="panel greeting">
      <h2>{name ? t('hello', { name }) : t('welcome')}</h2>
      {text && <p class="prose muted">{text}</p>}
      {!hasCard && <p class="muted">{t('noCard')}</p>}
    </section>
  );
}
