import { ApiError } from '../../api/client.ts';
import type { PageProps } from '../../app/routes.ts';
import { signInAndReturn, signOut } from '../../app/session.ts';
import { BrandHeader } from '../../brand/BrandHeader.tsx';
import { Terms } from '../../brand/Terms.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { describeError } from '../../i18n/errors.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { useText } from '../../i18n/text.ts';
import { useAction } from '../../lib/action.ts';
import { useOnline } from '../../lib/page-state.ts';
import { usePasskeys } from '../../passkeys/lazy.ts';
import { offerDue } from '../../passkeys/offer-due.ts';
import { Footer } from '../../ui/Footer.tsx';
import { Icon } from '../../ui/Icon.tsx';
import { ErrorText, Loading, Message, OfflineBadge, Spinner } from '../../ui/Message.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { HomeScreen } from './HomeScreen.tsx';
import { useExtras } from './lazy-extras.ts';
import { useLiveCard } from './live-card.ts';
import { LiveStampCard } from './LiveStampCard.tsx';
import { useOfflineCode } from './offline-code.ts';
import { QrCode } from './QrCode.tsx';
import { cardText } from './text/index.ts';
import './card.css';

export default function CardPage({ vendor }: PageProps) {
  const t = useText(cardText);
  const common = useText(commonText);
  const { view, qrText: liveText, error } = useLiveCard(signInAndReturn);
  const offline = !useOnline() || (error instanceof ApiError && error.status === 0);
  const offlineCode = useOfflineCode(
    !liveText && (offline || (error instanceof ApiError && error.transient)),
  );
  const qrText = liveText ?? offlineCode?.text;
  const signingOut = useAction();
  const extras = useExtras(view);
  const passkeys = usePasskeys(Boolean(view) && offerDue('member').holds());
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
      {extras && <extras.AboveCard view={view} vendor={vendor} />}
      {card && (
        <div class="ticket">
          <LiveStampCard branding={vendor.branding} card={card} view={view} news={extras?.newsOf(view)} />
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
            {offlineCode && (
              <p class="muted small">
                {t('worksOffline', { date: formatDateTime(offlineCode.until, vendor.time_zone) })}
              </p>
            )}
          </section>
        </div>
      )}
      {extras && <extras.BelowCard view={view} vendor={vendor} />}
      {passkeys && <passkeys.MemberOffer />}
      {card && !offline && <HomeScreen wallets={view.passes_offered} />}
      {vendor.has_portal && (
        <PageLink to="/portal" class="button secondary">
          {common('portal')}
        </PageLink>
      )}
      <Greeting name={member.name} text={vendor.branding.welcome_text} hasCard={Boolean(card)} />
      {(card ?? history.length > 0) && (
        <section class="panel">
          <h2>{t('history')}</h2>
          {history.length === 0 ? (
            <p class="muted">{t('noHistory')}</p>
          ) : (
            extras && <extras.HistoryList entries={history} timeZone={vendor.time_zone} />
          )}
        </section>
      )}
      {extras && view.birthday_reward && !view.has_birthday && (
        <extras.BirthdayHint reward={view.birthday_reward} />
      )}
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
