import { Heading } from '../../../console/layout.tsx';
import { type SectionProps, Tabs } from '../../../console/Shell.tsx';
import { translator, useText } from '../../../i18n/text.ts';
import { printedText } from '../printed/text/index.ts';
import { type ShopSection, useShop } from '../shop.ts';
import { BusinessSettings } from './BusinessSettings.tsx';
import { CounterSettings } from './CounterSettings.tsx';
import { DomainSettings } from './DomainSettings.tsx';
import { EmailSettings } from './email/EmailSettings.tsx';
import { emailText } from './email/text/index.ts';
import { OfflineSettings } from './OfflineSettings.tsx';
import { DormancySettings } from './retention/DormancySettings.tsx';
import { RetentionSettings } from './retention/RetentionSettings.tsx';
import { retentionText } from './retention/text/index.ts';
import { SignInSettings } from './SignInSettings.tsx';
import { settingsText } from './text/index.ts';

const t = translator(settingsText);

/** All but the first are the owner's alone. */
const TABS = [
  { path: '', label: () => t('business'), Page: BusinessSettings },
  { path: '/counter', label: () => t('counter'), Page: CounterSettings },
  { path: '/offline', label: () => translator(printedText)('ways'), Page: OfflineSettings },
  { path: '/sign-in', label: () => t('signIn'), Page: SignInSettings },
  { path: '/email', label: () => translator(emailText)('title'), Page: EmailSettings },
  { path: '/unused-numbers', label: () => translator(retentionText)('dormancy'), Page: DormancySettings },
  { path: '/domains', label: () => t('domains'), Page: DomainSettings },
  { path: '/retention', label: () => translator(retentionText)('title'), Page: RetentionSettings },
];

export const settings: ShopSection = {
  path: 'settings',
  label: () => t('title'),
  icon: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 5a2 2 0 100 4 2 2 0 000-4M9 15a2 2 0 100 4 2 2 0 000-4',
  Page: SettingsPage,
};

function SettingsPage({ rest: [wanted = ''] }: SectionProps) {
  const title = useText(settingsText)('title');
  const { isOwner } = useShop();
  const Page = (isOwner && TABS.find(({ path }) => path === `/${wanted}`)?.Page) || BusinessSettings;
  return (
    <>
      <Heading title={title} />
      {isOwner && (
        <Tabs label={title} tabs={TABS.map(({ path, label }) => [`/admin/settings${path}`, label()])} />
      )}
      <Page />
    </>
  );
}
