interface Props {
  label: string;
  /** Without a `total`, the bar only shows that something is going on. */
  done?: number;
  total?: number;
  /** How far it has come, in words. */
  detail?: string;
}

export function Progress({ label, done, total, detail }: Props) {
  return (
    <div class="progress">
      <p>
        <strong>{label}</strong> <span class="muted">{detail}</span>
      </p>
      {total ? (
        <progress key="known" aria-label={label} aria-valuetext={detail} value={done} max={total} />
      ) : (
        <progress key="unknown" aria-label={label} />
      )}
    </div>
  );
}
