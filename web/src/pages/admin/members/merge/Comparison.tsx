import { useState } from 'preact/hooks';
import { api, reply } from '../../../../api/client.ts';
import { redirect } from '../../../../app/router.ts';
import { ConfirmButton } from '../../../../console/Dialog.tsx';
import { formatDate } from '../../../../console/format.ts';
import { Facts, Panel } from '../../../../console/layout.tsx';
import { consoleText } from '../../../../console/text/index.ts';
import { commonText } from '../../../../i18n/common/index.ts';
import { useText } from '../../../../i18n/text.ts';
import { useShop } from '../../shop.ts';
import { formatBirthday } from '../birthday.ts';
import { type Member, memberPath } from '../member.ts';
import { membersText } from '../text/index.ts';
import { mergeText } from './text/index.ts';
import '../members.css';

const ADDRESSES = ['phone_e164', 'email'] as const;
const NONE = '—';

export function Comparison({ records, reload }: { records: [Member, Member]; reload: () => Promise<void> }) {
  const t = useText(mergeText);
  const [first, second] = records;
  const [keptId, setKeptId] = useState(first.member_id);
  const [kept, other] = keptId === first.member_id ? [first, second] : [second, first];
  const staying = ADDRESSES.flatMap((kind) => kept[kind] ?? other[kind] ?? []);
  const freed = ADDRESSES.flatMap((kind) => (kept[kind] && other[kind]) ?? []);
  const freeing = freed.map((address) => t('freed', { address }));

  async function merge() {
    const body = {
      revision: kept.revision,
      other_member_id: other.member_id,
      other_revision: other.revision,
    };
    await reply(api.POST('/api/v1/admin/members/{member_id}/merge', { ...memberPath(kept), body }));
    redirect(`/admin/members/${kept.member_id}`);
  }

  return (
    <>
      <Panel title={t('which')} detail={t('whichHelp')}>
        <div class="comparison">
          {records.map((member) => (
            <section key={member.member_id}>
              <label class="checkbox">
                <input
                  type="radio"
                  name="kept"
                  aria-label={`${t('keep')}: ${member.phone_e164 ?? member.email ?? member.name ?? NONE}`}
                  checked={member === kept}
                  onChange={() => setKeptId(member.member_id)}
                />
                {t('keep')}
              </label>
              <Summary member={member} />
            </section>
          ))}
        </div>
      </Panel>
      <Panel title={t('outcome')}>
        <ul class="consequences">
          <li>{t('allKept')}</li>
          {staying.length > 0 && <li>{t('signsInWith', { addresses: staying.join(', ') })}</li>}
          {freeing.map((sentence) => (
            <li key={sentence}>
              <strong>{sentence}</strong>
            </li>
          ))}
          <li>{t('detailsStand')}</li>
          <li>{t('renumbered')}</li>
          <li>
            <strong>{t('final')}</strong>
          </li>
        </ul>
        <div class="actions">
          <ConfirmButton
            class="button danger"
            label={t('merge')}
            title={t('confirmTitle')}
            detail={[...freeing, t('final')].join(' ')}
            act={merge}
            reload={reload}
          />
        </div>
      </Panel>
    </>
  );
}

/** Every fact has a value, so that the two records' lines stay level. */
function Summary({ member }: { member: Member }) {
  const t = useText(membersText);
  const kit = useText(consoleText);
  const common = useText(commonText);
  const { timeZone } = useShop();
  const { name, phone_e164, email, card, rewards, birthday } = member;
  const day = (at: string | null) => (at ? formatDate(at, timeZone) : t('never'));
  return (
    <Facts
      items={[
        [kit('name'), <bdi key="name">{name ?? NONE}</bdi>],
        [t('phone'), phone_e164 ?? NONE],
        [kit('email'), email ?? NONE],
        [t('birthday'), birthday ? formatBirthday(birthday) : NONE],
        [
          t('card'),
          card ? common('stampCount', { count: card.stamps_count, total: card.stamps_required }) : NONE,
        ],
        [t('rewardsHeld'), String(rewards.length)],
        [t('joined'), day(member.joined_at)],
        [t('lastStamp'), day(member.last_stamp_at)],
        [t('lastSignIn'), day(member.last_sign_in_at)],
      ]}
    />
  );
}
