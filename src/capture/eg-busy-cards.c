/* The files are those of "Proc Files of ALSA Drivers" in the kernel's documentation. */
#include "eg-busy-cards.h"

static char *read_text (const char *format, ...) G_GNUC_PRINTF (1, 2);

/* Empty if the file cannot be read. */
static char *
read_text (const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *path = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  g_autofree char *text = NULL;
  g_file_get_contents (path, &text, NULL, NULL);
  return g_utf8_make_valid (text ? text : "", -1);
}

/* The pattern's one group, of every match. */
static GStrv
matches (const char *pattern, const char *text)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GStrvBuilder) found = g_strv_builder_new ();
  g_autoptr (GMatchInfo) match = NULL;
  for (g_regex_match (regex, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_autofree char *group = g_match_info_fetch (match, 1);
    g_strv_builder_add (found, group);
  }
  return g_strv_builder_end (found);
}

static char *
first_match (const char *pattern, const char *text)
{
  g_auto (GStrv) all = matches (pattern, text);
  return g_strdup (all[0] ? all[0] : "");
}

static int
number_of (const char *text)
{
  return (int) MIN (g_ascii_strtoull (text, NULL, 10), G_MAXINT);
}

/* lines: each a list of rates, or "LOW - HIGH (continuous)" */
static bool
has_rate (const GStrv lines, int rate_hz)
{
  bool has = false;
  for (char **line = lines; *line; line++) {
    g_auto (GStrv) rates = matches ("(\\d+)", *line);
    const bool is_range = strchr (*line, '-') && g_strv_length (rates) == 2;
    has |= is_range && number_of (rates[0]) <= rate_hz && rate_hz <= number_of (rates[1]);
    for (char **rate = rates; *rate; rate++)
      has |= number_of (*rate) == rate_hz;
  }
  return has;
}

static void
read_offer (EgSoundDevice *device, const char *card, int number)
{
  g_autofree char *stream = read_text ("%s/stream%d", card, number);
  g_autofree char *running = read_text ("%s/pcm%dc/sub0/hw_params", card, number);
  const char *capture = strstr (stream, "\nCapture:");
  g_autofree char *text = g_strconcat (running, capture, NULL);
  g_auto (GStrv) counts = matches ("^ *[Cc]hannels: (\\d+)", text);
  g_auto (GStrv) rates = matches ("^ *(?:Rates|rate): ([\\d, -]+)", text);
  for (char **count = counts; *count; count++)
    device->inputs = MAX (device->inputs, number_of (*count));
  int found = 0;
  for (size_t i = 0; i < G_N_ELEMENTS (EG_USUAL_RATES_HZ); i++)
    if (has_rate (rates, EG_USUAL_RATES_HZ[i]))
      device->usual_rate_hz = device->rates_hz[found++] = EG_USUAL_RATES_HZ[i];
}

static void
look_at (const char *proc, int card, int number, GArray *devices)
{
  g_autofree char *folder = g_strdup_printf ("%s/asound/card%d", proc, card);
  g_autofree char *info = read_text ("%s/pcm%dc/info", folder, number);
  if (!strstr (info, "subdevices_avail: 0"))
    return;
  g_autofree char *cards = read_text ("%s/asound/cards", proc);
  g_autofree char *card_line = g_strdup_printf ("^ *%d \\[.*?\\]: .*? - (.*)$", card);
  g_autofree char *card_name = first_match (card_line, cards);
  g_autofree char *name = first_match ("^name: (.*)$", info);
  g_autofree char *status = read_text ("%s/pcm%dc/sub0/status", folder, number);
  g_autofree char *owner = first_match ("^owner_pid *: (\\d+)", status);
  g_autofree char *holder = read_text ("%s/%s/comm", proc, owner);

  EgSoundDevice device = { .system = "ALSA", .is_busy = true };
  /* As PortAudio names it when it is free. */
  g_snprintf (device.name, sizeof device.name, "%s: %s (hw:%d,%d)", card_name, *name ? name : "-",
              card, number);
  g_strlcpy (device.holder, g_strstrip (holder), sizeof device.holder);
  read_offer (&device, folder, number);
  g_array_append_val (devices, device);
}

void
eg_busy_cards_find (const char *proc, GArray *devices)
{
  g_autofree char *list = read_text ("%s/asound/pcm", proc);
  g_auto (GStrv) places = matches ("^(\\d+-\\d+):.* : capture \\d+$", list);
  for (char **place = places; *place; place++)
    look_at (proc, number_of (*place), number_of (strchr (*place, '-') + 1), devices);
}
