const PATHS = {
  check: 'M5 12.5l4.5 4.5L19 7.5',
  gift: 'M3.5 8h17v4h-17zM5.5 12v8.5h13V12M12 8v12.5M12 8C10.5 2 5.5 3 7 6.5 7.5 7.5 9 8 12 8c1.5-6 6.5-5 5-1.5C16.5 7.5 15 8 12 8',
  alert: 'M12 6v8M12 18.5v.01',
  offline: 'M3 9.5a13.5 13.5 0 0118 0M6.5 13.5a8.5 8.5 0 0111 0M12 18v.01M4.5 3.5l15 17',
  camera: 'M3 7.5h4l2-2.5h6l2 2.5h4V19H3zM12 9.5a3.3 3.3 0 100 6.6 3.3 3.3 0 000-6.6',
  erase: 'M9 5.5h12v13H9L3 12zM12 9.5l5 5M17 9.5l-5 5',
  arrow: 'M5 12h14M13 6l6 6-6 6',
  person: 'M12 4a4 4 0 100 8 4 4 0 000-8M4.5 20.5c1-7 14-7 15 0',
  chevron: 'M7 10l5 5 5-5',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: the text beside it carries the meaning. */
export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
