package condition

import (
	"net/netip"
	"slices"
)

// mappedBits is the length of the prefix that maps IPv4 into IPv6.
const mappedBits = 96

// parseAddress gives each address one form, so that no spelling slips out of a range:
// it drops a zone, and takes an IPv4-mapped address for IPv4.
func parseAddress(text string) (netip.Addr, bool) {
	address, err := netip.ParseAddr(text)
	return address.WithZone("").Unmap(), err == nil
}

// parseRange reads a CIDR range, or an address as the range of itself. It refuses a zone,
// which no comparison would honour.
func parseRange(text string) (netip.Prefix, bool) {
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		address, err := netip.ParseAddr(text)
		if err != nil || address.Zone() != "" {
			return netip.Prefix{}, false
		}
		prefix = netip.PrefixFrom(address, address.BitLen())
	}
	if prefix.Addr().Is4In6() {
		// This makes ::ffff:10.0.0.0/8 invalid. As IPv6 it is ::/8, which nobody means by it.
		prefix = netip.PrefixFrom(prefix.Addr().Unmap(), prefix.Bits()-mappedBits)
	}
	return prefix.Masked(), prefix.IsValid()
}

// ranges is a set of addresses.
type ranges struct {
	// prefixes are sorted and do not overlap.
	prefixes []netip.Prefix
	// partial marks a list with an item that is not a range.
	partial bool
}

func rangesOf(items []any) *ranges {
	r := &ranges{}
	all := make([]netip.Prefix, 0, len(items))
	for _, item := range items {
		if prefix, ok := parseRange(stringOf(item)); ok {
			all = append(all, prefix)
		} else {
			r.partial = true
		}
	}
	// Two ranges overlap only if one holds the other, and the wider one sorts first.
	slices.SortFunc(all, netip.Prefix.Compare)
	r.prefixes = all[:0]
	for _, prefix := range all {
		if kept := len(r.prefixes); kept == 0 || !r.prefixes[kept-1].Overlaps(prefix) {
			r.prefixes = append(r.prefixes, prefix)
		}
	}
	return r
}

func (r *ranges) hold(address netip.Addr) Truth {
	_, found := slices.BinarySearchFunc(r.prefixes, address, func(prefix netip.Prefix, address netip.Addr) int {
		if prefix.Contains(address) {
			return 0
		}
		return prefix.Addr().Compare(address)
	})
	return foundIn(found, r.partial)
}
