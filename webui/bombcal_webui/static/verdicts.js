// A final run's verdict rests on its duplicates too. That is too slow for a list, so it follows.

export async function fetchVerdicts(url) {
  const waiting = () => [...document.querySelectorAll("[data-verdict-of]")];
  while (waiting().length) {
    const query = new URLSearchParams(waiting().map((box) => ["run", box.dataset.verdictOf]));
    const response = await fetch(`${url}?${query}`).catch(() => null);
    if (!response?.ok) return; // the tags stay as they are, which is never green
    const tags = await response.json();
    for (const box of waiting()) {
      if (box.dataset.verdictOf in tags) box.outerHTML = tags[box.dataset.verdictOf]; // escaped by the server
    }
  }
}
