// The switch between the light and the dark theme.

const LIGHT = "(prefers-color-scheme: light)";
const YEAR_S = 365 * 24 * 3600;

/** To choose what the browser prefers is to follow the browser again. */
export function chooseTheme({ dataset: { theme } }) {
  const preferred = matchMedia(LIGHT).matches ? "light" : "dark";
  const follows = theme === preferred && !document.documentElement.matches(".kiosk");
  const chosen = theme === "light" ? "all" : "not all";
  document.getElementById("light-theme").media = follows ? LIGHT : chosen;
  document.cookie = `bombcal-theme=${theme}; path=/; samesite=lax; max-age=${follows ? 0 : YEAR_S}`;
}
