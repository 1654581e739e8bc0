import { type ComponentChildren, createContext } from 'preact';
import { useContext, useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useText } from '../i18n/text.ts';
import { Form, type FormProps } from './form/Form.tsx';
import { type FormOptions, useForm } from './form/state.ts';
import { consoleText } from './text/index.ts';
import { announce } from './Toast.tsx';

const Closer = createContext<() => void>(() => undefined);

/** Closes the dialog that the caller is in. */
export const useClose = () => useContext(Closer);

interface DialogProps {
  title: string;
  children: ComponentChildren;
}

/** A modal dialog, open for as long as it is rendered. The browser holds the focus in it and gives it back. */
export function Dialog({ title, onClose, children }: DialogProps & { onClose: () => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} class="dialog" aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      <Closer.Provider value={() => dialog.current?.close()}>{children}</Closer.Provider>
    </dialog>
  );
}

interface ButtonProps {
  label: string;
  /** What the button acts on, for a screen reader that meets many with this label. */
  subject?: string;
  class?: string;
}

/** A button that opens its children in a dialog. They start afresh each time. */
export function DialogButton(props: ButtonProps & Partial<DialogProps>) {
  const { label, subject, title = label, children } = props;
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        class={props.class ?? 'button secondary'}
        aria-label={subject && `${label}: ${subject}`}
        onClick={() => setOpen(true)}
      >
        {label}
      </button>
      {open && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}

/** A form in a dialog, which closes on success or Cancel. `done` is announced; "Saved" by default. */
export function DialogForm({ done, ...props }: FormProps & { done?: string }) {
  const t = useText(consoleText);
  const close = useClose();
  return (
    <Form
      onDone={() => {
        close();
        announce(done ?? t('saved'));
      }}
      aside={
        <button type="button" class="button secondary" onClick={close}>
          {t('cancel')}
        </button>
      }
      {...props}
    />
  );
}

interface Confirmation extends Pick<FormOptions<object>, 'reload'>, Pick<FormProps, 'describe' | 'danger'> {
  /** What will happen. */
  detail: string;
  act: () => Promise<unknown>;
}

/** A button that asks before it acts. `title` is the question. */
export function ConfirmButton({
  label,
  subject,
  title,
  class: style,
  ...rest
}: ButtonProps & Confirmation & { title: string }) {
  // The key keeps an open question from turning into another when its row is redrawn.
  return (
    <DialogButton key={label} {...{ label, subject, title }} class={style}>
      <Confirm action={label} {...rest} />
    </DialogButton>
  );
}

function Confirm({ detail, act, reload, danger = true, ...rest }: Confirmation & { action: string }) {
  const t = useText(consoleText);
  const form = useForm({ saved: {}, submit: act, reload });
  return (
    <DialogForm form={form} danger={danger} done={t('done')} {...rest}>
      {/* It takes the focus, so that a stray Enter confirms nothing. */}
      <p tabIndex={-1} autofocus>
        {detail}
      </p>
    </DialogForm>
  );
}
