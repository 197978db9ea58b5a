/** The build tags that Go sets by itself, as patterns. */
export const systems =
  'aix|android|darwin|dragonfly|freebsd|illumos|ios|js|linux|netbsd|openbsd|plan9|solaris|wasip1|windows';
export const architectures = '386|amd64|arm|arm64|loong64|mips\\w*|ppc64(le)?|riscv64|s390x|wasm';
