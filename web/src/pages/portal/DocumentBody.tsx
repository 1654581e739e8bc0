import type { Schemas } from '../../api/types.ts';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { formatMoney } from './money.ts';
import { portalText } from './text/index.ts';
import './document.css';

/** A document's text, lines and ways to pay: on the member's page, and in the console's preview. */
export function DocumentBody({ document }: { document: Schemas['DocumentPreview'] }) {
  const t = useText(portalText);
  const { body_html, line_items, currency, total, payment_methods } = document;
  return (
    <>
      {/* eslint-disable-next-line no-restricted-syntax -- The server makes it from Markdown, and lets no markup of the writer's through. */}
      {body_html && <div class="markdown" dir="auto" dangerouslySetInnerHTML={{ __html: body_html }} />}
      {currency && total !== null && (
        <table class="lines">
          <thead>
            <tr class="eyebrow muted">
              <th scope="col">{t('item')}</th>
              <th scope="col">{t('amount')}</th>
            </tr>
          </thead>
          <tbody>
            {line_items.map(({ description, quantity, unit_amount, amount }, place) => (
              <tr key={place}>
                <td>
                  <bdi>{description}</bdi>
                  {quantity !== 1 && (
                    <p class="muted small">
                      {quantity.toLocaleString(locale())} × {formatMoney(unit_amount, currency)}
                    </p>
                  )}
                </td>
                <td>{formatMoney(amount, currency)}</td>
              </tr>
            ))}
          </tbody>
          <tfoot>
            <tr>
              <th scope="row">{t('total')}</th>
              <td>{formatMoney(total, currency)}</td>
            </tr>
          </tfoot>
        </table>
      )}
      {payment_methods.length > 0 && (
        <section class="paying">
          <h2>{t('howToPay')}</h2>
          {payment_methods.map(({ method_id, label, details, url }) => (
            <div key={method_id}>
              <h3>{label}</h3>
              {details && <p class="prose">{details}</p>}
              {url && <a href={url}>{t('payOnline')}</a>}
            </div>
          ))}
        </section>
      )}
    </>
  );
}
