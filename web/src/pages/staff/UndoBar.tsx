import { useEffect, useState } from 'preact/hooks';
import { useText } from '../../i18n/text.ts';
import type { LastAction } from './last-action.ts';
import { staffText } from './text/index.ts';
import './tools.css';

/** A question that nobody answers came from a stray tap. */
const ASKS_FOR_MS = 10_000;

interface Props {
  action: LastAction;
  disabled: boolean;
  onUndo: () => void;
}

/** Undoing takes two taps in two places: Keep appears where Undo was, so a double tap changes nothing. */
export function UndoBar({ action, disabled, onUndo }: Props) {
  const t = useText(staffText);
  const [asking, setAsking] = useState(false);
  useEffect(() => {
    if (!asking) return;
    const timer = setTimeout(() => setAsking(false), ASKS_FOR_MS);
    return () => clearTimeout(timer);
  }, [asking]);

  return (
    <div class="undo-bar" role="group" aria-label={t('lastAction')} data-unfinished>
      <p id="undo-subject">
        <bdi>{action.member.name ?? t('member')}</bdi>
        <bdi class="muted small">
          {'reward' in action ? action.reward : t('stamps', { count: action.stamps })}
        </bdi>
      </p>
      {asking && (
        <button
          class="tool danger"
          aria-describedby="undo-subject"
          disabled={disabled}
          onClick={() => {
            setAsking(false);
            onUndo();
          }}
        >
          {t('confirmUndo')}
        </button>
      )}
      <button
        class="tool"
        aria-describedby="undo-subject"
        disabled={disabled}
        onClick={() => setAsking(!asking)}
      >
        {/* Both words hold their room, so that the button keeps its size. */}
        <span data-absent={asking || undefined}>{t('undo')}</span>
        <span data-absent={!asking || undefined}>{t('keep')}</span>
      </button>
    </div>
  );
}
