// The visible texts whose contrast is below the 4.5 of WCAG AA.
() => {
  function luminance(colour) {
    const [red, green, blue] = colour
      .match(/[\d.]+/g)
      .map((part) => part / 255)
      .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  }

  function background(element) {
    const box = element.matches(".node text") && element.parentElement.querySelector("rect");
    const colour = box ? getComputedStyle(box).fill : getComputedStyle(element).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? background(element.parentElement) : colour;
  }

  function contrast(element) {
    const style = getComputedStyle(element);
    const ink = luminance(element instanceof SVGElement ? style.fill : style.color) + 0.05;
    const paper = luminance(background(element)) + 0.05;
    return Math.max(ink / paper, paper / ink);
  }

  return [...document.querySelectorAll("body :not(title)")]
    .filter((element) => element.checkVisibility())
    .filter((element) => [...element.childNodes].some((child) => child.nodeValue?.trim()))
    .filter((element) => contrast(element) < 4.5)
    .map((element) => element.outerHTML);
};
