import { useCallback } from 'preact/hooks';
import { api, reply } from '../../api/client.ts';
import type { Schemas, Vendor } from '../../api/types.ts';
import type { PageProps } from '../../app/routes.ts';
import { memberReply } from '../../app/session.ts';
import { StampCard } from '../../brand/StampCard.tsx';
import { useLoad } from '../../console/load.ts';
import { commonText } from '../../i18n/common/index.ts';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { useOnResume } from '../../lib/page-state.ts';
import { Offer } from '../../passkeys/Offer.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { HeldRewards } from '../card/extras/HeldRewards.tsx';
import { Appointments } from './Appointments.tsx';
import { DocumentList, formatDate, Frame, Part, Waiting } from './parts.tsx';
import { portalText } from './text/index.ts';

const DOCUMENTS_SHOWN = 5;

export default function PortalPage({ vendor }: PageProps) {
  const t = useText(portalText);
  const load = useLoad(() =>
    Promise.all([
      memberReply(api.GET('/api/v1/me')),
      // Only one of the two may send a signed-out visitor to sign in.
      reply(api.GET('/api/v1/me/documents', { params: { query: { limit: DOCUMENTS_SHOWN } } })),
    ]),
  );
  const { reload } = load;
  useOnResume(useCallback(() => void reload(), [reload]));
  if (!load.data) return <Waiting vendor={vendor} load={load} />;

  const [me, { documents, next_cursor }] = load.data;
  const name = me.member.name?.split(/\s/)[0];
  return (
    <Frame vendor={vendor}>
      <div class="hello">
        <h2>{name ? t('hello', { name }) : t('welcome')}</h2>
        {vendor.branding.welcome_text && <p class="muted prose">{vendor.branding.welcome_text}</p>}
      </div>
      {me.portal.appointments && <Appointments me={me} timeZone={vendor.time_zone} />}
      {me.portal.documents && (
        <Part title={t('documents')}>
          <DocumentList documents={documents} />
          {next_cursor && <PageLink to="/documents">{t('allDocuments')}</PageLink>}
        </Part>
      )}
      {me.portal.points && <Points loyalty={me.loyalty} timeZone={vendor.time_zone} />}
      <Card vendor={vendor} card={me.card} rewards={me.rewards} />
      <Details member={me.member} />
      <Offer to="member" class="panel" />
    </Frame>
  );
}

function Points({ loyalty, timeZone }: { loyalty: Schemas['PointsSummary']; timeZone: string }) {
  const t = useText(portalText);
  return (
    <Part title={t('points')}>
      <p class="balance">{loyalty.points.toLocaleString(locale())}</p>
      {loyalty.transactions.length === 0 ? (
        <p class="muted">{t('noPoints')}</p>
      ) : (
        <ul class="rows">
          {loyalty.transactions.map(({ sequence, reason, at, points }) => (
            <li key={sequence} class="row">
              <span>
                <strong dir="auto">{reason}</strong>
                <span class="muted small">{formatDate(at, timeZone)}</span>
              </span>
              <span class="figure">{points.toLocaleString(locale(), { signDisplay: 'always' })}</span>
            </li>
          ))}
        </ul>
      )}
    </Part>
  );
}

function Card({
  vendor,
  card,
  rewards,
}: { vendor: Vendor } & Pick<Schemas['Dashboard'], 'card' | 'rewards'>) {
  const t = useText(portalText);
  const common = useText(commonText);
  // A member who joined before the program gets a card on opening its page.
  const shown = card ?? (vendor.program && { ...vendor.program, stamps_count: 0 });
  if (!shown) return null;
  const caption = common('stampCount', { count: shown.stamps_count, total: shown.stamps_required });
  return (
    <>
      <StampCard branding={vendor.branding} card={shown} caption={caption} settled={shown.stamps_count} />
      <HeldRewards rewards={rewards} timeZone={vendor.time_zone} />
      <PageLink to="/card" class="button secondary">
        {t('showCode')}
      </PageLink>
    </>
  );
}

function Details({ member: { address, household, fields } }: { member: Schemas['Client'] }) {
  const t = useText(portalText);
  const facts = [
    { label: t('address'), value: address },
    { label: t('household'), value: household.join(', ') },
    ...fields,
  ].filter(({ value }) => value);
  if (facts.length === 0) return null;
  return (
    <Part title={t('details')}>
      <dl class="stack">
        {facts.map(({ label, value }, place) => (
          <div key={place}>
            <dt class="muted small">{label}</dt>
            <dd class="prose">{value}</dd>
          </div>
        ))}
      </dl>
    </Part>
  );
}
