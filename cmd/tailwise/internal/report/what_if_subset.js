// Subset simulation (Au and Beck, 2001), with the adaptive steps of Papaioannou and others (2015). It is
// coarser than importance sampling, but needs no map of the failing regions, however many they are.

// subsets goes from a plain sample towards the depth that goal reads from a sample. It returns weighted
// points, with the relative error of the deepest ones' probability, or null where it cannot get there.
function* subsets(simulator, changes, plain, depth, goal) {
  const share = 0.1, mostLevels = 12, bestAcceptance = 0.44;
  const correlation = 4; // how many points of a chain are worth one independent point
  const random = randomNumbers(), settled = [];
  let points = plain.points, step = 0.6, variance = 0;
  for (let levels = 0; levels < mostLevels; levels++) {
    const sample = { points: settled.concat(points), lost: [] }, aim = goal(sample);
    const depths = Float64Array.from(points, p => depth(p.y)).sort(), tenth = depths[Math.floor((1 - share) * depths.length)];
    // On a plateau, only the points above it show the way.
    const level = Math.min(aim, tenth > depths[0] ? tenth : depths.find(v => v > tenth) ?? NaN);
    const seeds = points.filter(p => depth(p.y) >= level);
    if (!seeds.length) return null;
    variance += (levels ? correlation : 1) * (1 / seeds.length - 1 / points.length);
    if (level >= aim) return { ...sample, error: Math.sqrt(variance) };
    settled.push(...points.filter(p => depth(p.y) < level));
    const length = Math.ceil(fullSize / seeds.length), weight = total(seeds) / (length * seeds.length);
    points = [];
    for (let sweep = 0; sweep < length; sweep++) {
      let accepted = 0;
      for (const [k, seed] of seeds.entries()) {
        if (k % 128 === 0) yield;
        const next = simulator.pointAt(seed.z.map(score => Math.sqrt(1 - step * step) * score + step * normalScore(random())), changes);
        if (next && Number.isFinite(next.y) && depth(next.y) >= level) {
          seeds[k] = next;
          accepted++;
        }
        points.push({ y: seeds[k].y, z: seeds[k].z, weight });
      }
      step = Math.min(1, step * Math.exp(accepted / seeds.length - bestAcceptance));
    }
  }
  return null;
}
