// Package suggest words the second half of an error about a misspelt name.
package suggest

import (
	"fmt"
	"strings"
)

// longestCompared bounds the quadratic cost of comparing a very long name.
const longestCompared = 100

// Closest names the candidate that a misspelt name most likely meant, or lists them all.
func Closest(name string, candidates []string) string {
	if len(candidates) == 0 {
		return "there are none"
	}
	best := ""
	least := len(name)/3 + 2 // one slip is always forgiven, and one more for every three letters
	for _, candidate := range candidates {
		distance := distanceOf(strings.ToLower(name), strings.ToLower(candidate))
		sharesLetters := distance < max(len(name), len(candidate))
		// A name of one letter is a slip away from too many words, as y is from by.
		isPlausible := len(candidate) > 1 || strings.HasPrefix(strings.ToLower(name), strings.ToLower(candidate))
		if distance < least && sharesLetters && isPlausible {
			best = candidate
			least = distance
		}
	}
	if best == "" {
		return "there are: " + strings.Join(candidates, ", ")
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// distanceOf is the edit distance, except that an abbreviation, such as eps for epsilon, costs at most 2.
func distanceOf(a, b string) int {
	distance := editDistance(a[:min(len(a), longestCompared)], b)
	abbreviates := strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
	if abbreviates && min(len(a), len(b)) >= 3 {
		return min(distance, 2)
	}
	return distance
}

// editDistance counts insertions, deletions, substitutions and swaps of neighbours.
func editDistance(a, b string) int {
	// d[i][j] is the distance between a[:i] and b[:j].
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			substitution := 1
			if a[i-1] == b[j-1] {
				substitution = 0
			}
			d[i][j] = min(d[i-1][j]+1, d[i][j-1]+1, d[i-1][j-1]+substitution)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
