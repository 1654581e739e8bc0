import { StampCard } from '../../brand/StampCard.tsx';
import { Heading } from '../../console/layout.tsx';
import { PlatformBrand } from '../../console/platform-brand.tsx';
import { commonText } from '../../i18n/common/index.ts';
import { useText } from '../../i18n/text.ts';
import { Footer } from '../../ui/Footer.tsx';
import { PageLink } from '../../ui/PageLink.tsx';
import { ownerText } from './text/index.ts';
import { YourCards } from './YourCards.tsx';
import './home.css';

export function Home({ name, open }: { name: string; open: boolean }) {
  const t = useText(ownerText);
  const common = useText(commonText);
  return (
    <main class="page home">
      <div class="brand">
        <PlatformBrand name={name} />
      </div>
      <YourCards />
      <div class="hero">
        <div class="stack">
          <Heading title={t('headline')} detail={t('pitch')} />
          <div class="actions">
            {open && (
              <PageLink class="button" to="/owner/signup">
                {t('start')}
              </PageLink>
            )}
            <PageLink class={open ? 'button secondary' : 'button'} to="/owner/login">
              {t('ownerSignIn')}
            </PageLink>
          </div>
          <p class="muted small">{t('forCustomers')}</p>
        </div>
        <StampCard
          branding={{ card_style: 'GRADIENT', card_title: null, card_bg_url: null }}
          card={{ stamps_count: 7, stamps_required: 10, reward_title: t('sampleReward') }}
          caption={common('stampCount', { count: 7, total: 10 })}
        />
      </div>
      <Footer />
    </main>
  );
}
