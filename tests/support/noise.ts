/** Standard normal numbers from a seed, by Box and Muller, apart from the crate's own generator. */
export function normalDraws(seed: number): () => number {
  let state = seed;
  const uniform = (): number => {
    state = (state * 16_807) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
