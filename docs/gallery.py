"""Regenerate the pictures of the docs: ``python docs/gallery.py``."""

from pathlib import Path

from permheap import Av, Element, draw, draw_element, figure, heat_map

CONTRACTED = "(s5) (s1 s2 s3 s4 s3 s2 s1) (s6 s5 s9) (s7 s8 s7) (s6)"
PICTURES = {
    "hexagon": draw("hexagon", diamonds=True),
    "cluster": draw("52341", strings=True, clusters=True),
    "contracted": draw(CONTRACTED, clusters=True),
    "occurrence": draw("s2 s3 s1 s2 s4", highlight="s1 s2 s3", plot=True),
    "classes": draw("4231", commutativity_class="all", strings=True),
    "mask": draw("s3 s2 s1 s4 s3 s2", mask=[1, 1, 0, 0, 0, 1]),
    "mesh": draw("132:(0,2)(1,2)"),
    "figure": figure(
        draw(
            "s1 s2 s12 s8 s9 s10 s11 s5 s6 s7 s8 s4 s5 s6", partition=True, highlight="s2 s1 s3 s2"
        ),
        draw("s2 s1 s3 s2", mask=[1, 0, 0, 0]),
        caption=r"The heaps of $w$ and of $s_2 s_1 s_3 s_2 \in S_4$",
        math=True,
        legend=True,
    ),
    "heat": heat_map(Av("1342 1432").samples(40, 2000, seed=1)),
    "type-b": draw_element(Element("s0 s1 s0 s2 s1 s3 s0", "B")),
    "type-d": draw_element(Element("[-1,6,7,8,-5,2,3,4]", "D"), highlight="s0 s2 s3"),
}

if __name__ == "__main__":
    for name, picture in PICTURES.items():
        picture.save(Path(__file__).parent / "pictures" / f"{name}.svg", force=True)
