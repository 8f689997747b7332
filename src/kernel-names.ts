/** The radial basis functions that can be chosen. `rbf/kernels.ts` defines them. */
export const KERNEL_NAMES = [
  "linear",
  "cubic",
  "quintic",
  "thin-plate",
  "wendland-c0",
  "wendland-c2",
  "wendland-c4",
  "wendland-c6",
  "wu-c2",
  "wu-c4",
  "gaussian",
  "multiquadric",
  "inverse-multiquadric",
  "matern-c0",
  "matern-c2",
  "matern-c4",
] as const;

export type KernelName = (typeof KERNEL_NAMES)[number];
