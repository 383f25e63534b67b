package limit

import "net/netip"

// Network gives the key by which an address is limited: an IPv4 address itself,
// and for IPv6 its /64, since one subscriber holds at least that many addresses.
// Anything else is its own key.
func Network(ip string) string {
	addr, err := netip.ParseAddr(ip)
	switch {
	case err != nil, addr.Is4():
		return ip
	case addr.Is4In6():
		return addr.Unmap().String()
	}
	return netip.PrefixFrom(addr, 64).Masked().String()
}
