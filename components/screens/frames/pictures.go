package frames

import (
	g "maragu.dev/gomponents"

	"quadrat/components/ui"
)

// picture is a task's sketch, as SVG paths on 160 by 80 units. The style sheet colours each by its class.
type picture struct{ pale, middle, strong, lines, dots string }

var (
	sizePicture = picture{
		pale:  "M16 6C30 30 60 33 148 35V45C60 47 30 50 16 74Z",
		lines: "M16 40H148M84 31V49M79 31H89M79 49H89",
		dots:  "M84 40h0",
	}
	sitesPicture = picture{
		pale: "M14 34L30 10L72 14L104 5L146 20L140 56L112 75L66 68L30 74Z",
		dots: "M34 26h0M58 23h0M84 28h0M108 18h0M130 30h0M29 46h0M52 43h0M76 55h0M101 44h0M123 55h0M42 63h0M104 64h0",
	}
	estimatesPicture = picture{
		middle: "M20 10h92v16H20ZM20 32h58v16H20ZM20 54h34v16H20Z",
		lines:  "M20 5V75M94 18h38M62 40h34M43 62h25",
		dots:   "M112 18h0M78 40h0M54 62h0",
	}
	limitPicture = picture{
		pale:  "M14 6H146V34H14Z",
		lines: "M14 34H146",
		dots:  "M24 70h0M40 67h0M56 63h0M72 58h0M88 51h0M104 43h0M120 26h0M136 13h0",
	}
	ratesPicture = picture{
		pale:   "M18 14L52 8L56 36L22 42ZM22 44L56 38L62 72L30 70ZM112 46L144 42L136 70L104 74Z",
		middle: "M54 8L92 12L86 34L58 36ZM58 38L86 36L110 46L102 74L64 72Z",
		strong: "M94 12L138 8L144 40L111 44L88 34Z",
	}
	coverPicture = picture{
		pale:   "M20 8H140V72H20Z",
		middle: "M20 8H80V24H65V40H50V56H20ZM110 56H140V72H95V64H110Z",
		strong: "M110 8H140V40H125V24H110Z",
		dots:   "M35 22h0M43 46h0M73 62h0M88 36h0M99 17h0M126 63h0",
	}
)

func (p picture) node() ui.Node {
	path := func(class, d string) ui.Node {
		return g.If(d != "", g.El("path", g.Attr("class", class), g.Attr("d", d)))
	}
	return g.El("svg", g.Attr("viewBox", "0 0 160 80"), g.Attr("aria-hidden", "true"),
		path("pale", p.pale), path("middle", p.middle), path("strong", p.strong), path("lines", p.lines),
		path("dots", p.dots))
}
