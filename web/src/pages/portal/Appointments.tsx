import type { Schemas } from '../../api/types.ts';
import { formatDateTime } from '../../i18n/format.ts';
import { locale } from '../../i18n/language.ts';
import { useText } from '../../i18n/text.ts';
import { Part } from './parts.tsx';
import { portalText } from './text/index.ts';

type Appointment = Schemas['Appointment'];

export function Appointments({ me, timeZone }: { me: Schemas['Me']; timeZone: string }) {
  const t = useText(portalText);
  const [next, ...later] = me.upcoming_appointments;
  const { booking_url } = me.portal;
  return (
    <Part title={t('nextAppointment')}>
      {next ? (
        <Next appointment={next} timeZone={timeZone} />
      ) : (
        <p class="muted">{t(booking_url ? 'nothingBooked' : 'askToBook')}</p>
      )}
      {booking_url && (
        <a class="button" href={booking_url}>
          {t((next ?? me.recent_appointments[0]) ? 'bookAnother' : 'book')}
        </a>
      )}
      <Others title={t('later')} appointments={later} timeZone={timeZone} />
      <Others title={t('earlier')} appointments={me.recent_appointments.slice(0, 3)} timeZone={timeZone} />
    </Part>
  );
}

function Next({ appointment, timeZone }: { appointment: Appointment; timeZone: string }) {
  const { title, starts_at, ends_at, location, note } = appointment;
  const start = new Date(starts_at);
  const format = (options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat(locale(), { ...options, timeZone });
  const clock = { hour: 'numeric', minute: '2-digit' } as const;
  // The zone is named only to someone whose phone would show another time.
  const isAway = format(clock).format(start) !== start.toLocaleTimeString(locale(), clock);
  const hours = format({ ...clock, timeZoneName: isAway ? 'short' : undefined });
  return (
    <div class="next">
      <div class="leaf" aria-hidden="true">
        <span class="eyebrow">{format({ month: 'short' }).format(start)}</span>
        <strong>{format({ day: 'numeric' }).format(start)}</strong>
      </div>
      <div>
        <h3 dir="auto">{title}</h3>
        <time dateTime={starts_at}>
          {format({ dateStyle: 'full' }).format(start)}
          <br />
          {ends_at ? hours.formatRange(start, new Date(ends_at)) : hours.format(start)}
        </time>
        {location && <p class="muted">{location}</p>}
        {note && <p class="muted small prose">{note}</p>}
      </div>
    </div>
  );
}

function Others({
  title,
  appointments,
  timeZone,
}: {
  title: string;
  appointments: Appointment[];
  timeZone: string;
}) {
  if (appointments.length === 0) return null;
  return (
    <div>
      <h3 class="eyebrow muted">{title}</h3>
      <ul class="rows">
        {appointments.map(({ appointment_id, title, starts_at, location }) => (
          <li key={appointment_id} class="row">
            <span>
              <strong dir="auto">{title}</strong>
              <span class="muted small">
                {formatDateTime(starts_at, timeZone)}
                {location && ` · ${location}`}
              </span>
            </span>
          </li>
        ))}
      </ul>
    </div>
  );
}
