package recent

import "testing"

func TestTheValueThatWasUsedLongestAgoGoesFirst(t *testing.T) {
	c := Cache[string, int]{Budget: 20}
	first := c.Keep("first", new(int), 10)
	c.Keep("second", new(int), 10)
	if c.Keep("first", new(int), 10) != first {
		t.Error("a second value took the place of the one that was there")
	}
	c.Keep("third", new(int), 10)
	if c.Find("first") != first || c.Find("second") != nil || c.Find("third") == nil {
		t.Error("the cache did not drop the second value alone")
	}
	if large := c.Keep("large", new(int), 100); c.Find("large") != large || c.Find("first") != nil {
		t.Error("a value over the budget did not take the place of all others")
	}
}
