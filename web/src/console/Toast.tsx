import { createStore } from '../lib/store.ts';
import { Icon } from '../ui/Icon.tsx';

const SHOWN_MS = 4000;

const message = createStore('');
let timer: ReturnType<typeof setTimeout> | undefined;

/** Says for a moment, on screen and to a screen reader, that something worked. */
export function announce(text: string) {
  message.set(text);
  clearTimeout(timer);
  timer = setTimeout(() => message.set(''), SHOWN_MS);
}

export function Toast() {
  const text = message.use();
  return (
    <div class="toast" role="status">
      {text && (
        <p class="pill">
          <Icon name="check" />
          {text}
        </p>
      )}
    </div>
  );
}
