# Does what `ip link set lo up` does, with no module.
my ($AF_UNIX, $SOCK_STREAM, $SIOCSIFFLAGS, $IFF_UP) = (1, 1, 0x8914, 1);
my $request = pack('Z16 s x22', 'lo', $IFF_UP);
socket(my $socket, $AF_UNIX, $SOCK_STREAM, 0) or die "Could not open a socket: $!\n";
ioctl($socket, $SIOCSIFFLAGS, $request) or die "Could not bring up loopback: $!\n";
