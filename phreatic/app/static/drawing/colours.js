// The colours of materials and contours.

/** @param {View} view */
export const materialsOf = (view) => view.scene.materials.map(([name]) => name);

/** @param {View} view */
export const materialColours = (view) => new Map(view.scene.materials);

/** From pale to deep blue. @param {number} index @param {number} count */
export function bandColour(index, count) {
  const share = (index + 0.5) / count;
  return `hsl(${175 + 42 * share} ${55 + 20 * share}% ${93 - 36 * share}%)`;
}
