import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { redirect } from '../../../app/router.ts';
import { Copyable } from '../../../console/ActionButton.tsx';
import { SelectField } from '../../../console/form/choices.tsx';
import { Heading } from '../../../console/layout.tsx';
import type { SectionProps } from '../../../console/Shell.tsx';
import { LANGUAGES } from '../../../i18n/language.ts';
import { translator, useText } from '../../../i18n/text.ts';
import { branchChoices, type ShopSection, useShop } from '../shop.ts';
import { adminText } from '../text/index.ts';
import { Poster } from './Poster.tsx';

export const poster: ShopSection = {
  path: 'poster',
  label: () => translator(adminText)('poster'),
  icon: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h2.5v2.5H20V20h-6',
  Page: PosterPage,
};

function PosterPage({ rest: [branchId] }: SectionProps) {
  const t = useText(adminText);
  return (
    <>
      <Heading title={t('poster')} detail={t('posterHelp')} />
      <PosterDesk branchId={branchId} />
    </>
  );
}

/** A branch's poster with its choices and the Print button. */
export function PosterDesk({ branchId, children }: { branchId?: string; children?: ComponentChildren }) {
  const t = useText(adminText);
  const { settings, branches, home } = useShop();
  const [language, setLanguage] = useState(settings.business.language);
  const active = branches.filter(({ active }) => active);
  const branch = active.find(({ branch_id }) => branch_id === branchId) ?? active[0];
  if (!branch) return null;
  const address = `${home}?branch=${branch.branch_id}`;

  return (
    <div class="poster-desk">
      <Poster {...{ settings, language, home, address }} branch={branch.name} />
      <div class="panel">
        {settings.sign_in.sign_up === 'invite_only' && <p class="notice warning">{t('posterInviteOnly')}</p>}
        {active.length > 1 && (
          <SelectField
            label={t('branch')}
            value={branch.branch_id}
            options={branchChoices(active)}
            onValue={(id) => redirect(`/admin/poster/${id}`)}
          />
        )}
        <SelectField label={t('posterLanguage')} value={language} onValue={setLanguage} options={LANGUAGES} />
        <button class="button" onClick={() => print()}>
          {t('print')}
        </button>
        <div>
          <p class="muted small">{t('joinLink')}</p>
          <Copyable text={address} />
        </div>
        {children}
      </div>
    </div>
  );
}
