import { useState } from 'preact/hooks';
import { api, detailOf } from '../../../api/client.ts';
import { BrandImage } from '../../../brand/BrandImage.tsx';
import { describeFailure, isOutdated } from '../../../console/errors.ts';
import { TextField } from '../../../console/form/fields.tsx';
import type { Binding } from '../../../console/form/state.ts';
import { consoleText } from '../../../console/text/index.ts';
import { announce } from '../../../console/Toast.tsx';
import { useText } from '../../../i18n/text.ts';
import { useAction } from '../../../lib/action.ts';
import { Icon } from '../../../ui/Icon.tsx';
import { ErrorText, Spinner } from '../../../ui/Message.tsx';
import { useShop } from '../shop.ts';
import { shrunk } from './shrink.ts';
import { brandText } from './text/index.ts';

/** Each field's name in the upload's address. */
export const IMAGES = { logo_url: 'logo', wordmark_url: 'wordmark', card_bg_url: 'card-background' } as const;

interface Props extends Binding<string | null> {
  name: keyof typeof IMAGES;
  onUploaded: () => void;
}

/** An upload is saved at once. Removing an image, or typing its address, waits for the form's button. */
export function ImageField({ onUploaded, ...field }: Props) {
  const t = useText(brandText);
  const kit = useText(consoleText);
  const { settings, save, reload } = useShop();
  const { name, value, onValue } = field;
  const { busy, error, run } = useAction();
  const [byAddress, setByAddress] = useState(Boolean(value?.startsWith('https:')));

  async function upload(file: File) {
    const body = await shrunk(file);
    await save(
      api.PUT('/api/v1/admin/branding/{image}', {
        params: { path: { image: IMAGES[name] }, query: { revision: settings.revision } },
        headers: { 'Content-Type': body.type },
        bodySerializer: () => body,
        body: {},
      }),
    ).catch(async (failure: unknown) => {
      if (isOutdated(failure)) await reload();
      throw failure;
    });
    onUploaded();
    setByAddress(false);
    announce(kit('saved'));
  }

  const { field: refused, code } = detailOf(error);
  return (
    <fieldset class="field image-field">
      <legend>{t(name)}</legend>
      <div class="actions">
        <span class="thumbnail">
          {busy ? (
            <Spinner />
          ) : (
            <BrandImage class="" src={value === settings.branding[name] ? value : null}>
              <Icon name="camera" />
            </BrandImage>
          )}
        </span>
        <label class="button secondary">
          {t('upload')}
          <input
            class="unseen"
            type="file"
            accept="image/png,image/jpeg"
            aria-label={`${t('upload')}: ${t(name)}`}
            onChange={({ currentTarget: input }) => {
              const file = input.files?.[0];
              if (file) run(() => upload(file));
              input.value = '';
            }}
          />
        </label>
        {value ? (
          <button type="button" class="link" onClick={() => onValue(null)}>
            {kit('remove')}
          </button>
        ) : (
          !byAddress && (
            <button type="button" class="link" onClick={() => setByAddress(true)}>
              {t('byAddress')}
            </button>
          )
        )}
      </div>
      <ErrorText>
        {error !== undefined &&
          (refused === 'image' || code === 'PAYLOAD_TOO_LARGE' ? t('badImage') : describeFailure(error))}
      </ErrorText>
      {byAddress && (
        <TextField {...field} label={t('address')} inputMode="url" verbatim invalid={t('badAddress')} />
      )}
    </fieldset>
  );
}
