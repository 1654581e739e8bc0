import type { ComponentChildren } from 'preact';
import type { Branding, Program } from '../../../api/types.ts';
import { BrandLogo } from '../../../brand/BrandHeader.tsx';
import { BrandImage } from '../../../brand/BrandImage.tsx';
import { StampCard } from '../../../brand/StampCard.tsx';
import { themeOf } from '../../../brand/theme.ts';
import { commonText } from '../../../i18n/common/index.ts';
import { useText } from '../../../i18n/text.ts';
import { useShop } from '../shop.ts';
import { brandText } from './text/index.ts';
import './branding.css';

interface Props {
  branding: Branding;
  program: Pick<Program, 'stamps_required' | 'reward_title'> | null;
  /** The form. */
  children: ComponentChildren;
}

/** A form beside the member's card as it would look. */
export function WithPreview({ branding, program, children }: Props) {
  const t = useText(brandText);
  const common = useText(commonText);
  const name = useShop().settings.business.trading_name;
  const total = program?.stamps_required ?? 10;
  const count = Math.floor(total * 0.4) || 1;
  return (
    <div class="with-preview">
      <div class="preview-dock">
        <section class="preview" aria-label={t('preview')} style={themeOf(branding)}>
          <p class="eyebrow muted">{t('preview')}</p>
          <div class="brand">
            <BrandLogo name={name} branding={branding} />
            <BrandImage class="brand-wordmark" src={branding.wordmark_url} alt={name}>
              <bdi>{name}</bdi>
            </BrandImage>
          </div>
          {branding.welcome_text && <p class="muted">{branding.welcome_text}</p>}
          <StampCard
            branding={branding}
            card={{
              stamps_count: count,
              stamps_required: total,
              reward_title: program?.reward_title.trim() || t('sampleReward'),
            }}
            caption={common('stampCount', { count, total })}
          />
        </section>
      </div>
      <div class="panel">{children}</div>
    </div>
  );
}
