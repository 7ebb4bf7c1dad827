"""The reduction from planar 3-SAT to MaxTotal, and solvers for labeling rotating maps.

After Gemsa, Nöllenburg and Rutter, "Consistent Labeling of Rotating Maps" (arXiv:1104.5634).
The names in ``__all__``, which ``__init__.pyi`` lists, are the public interface.
The modules that they come from are not.

>>> import maxtotal
>>> maxtotal.verify(maxtotal.Formula([[1, 2, 3], [-1, -2]])).agree
True
"""

from importlib import import_module as _module

import lazy_loader as _lazy_loader

from .reduction import VERSION as __version__
from .solver.support.notebooks import painters as _painters

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
__all__ += ["__version__"]

_painters.update(
    Instance=lambda instance: _module("maxtotal.drawing.draw").draw(instance),
    Labeling=lambda labeling: _module("maxtotal.drawing.draw").draw_labeling(labeling),
    PortTable=lambda table: _module("maxtotal.drawing.gadgets.figures").table_figure(table),
    SearchResult=lambda result: _module("maxtotal.drawing.gadgets.figures").exhibit_figure(
        _module("maxtotal.reduction.search.search").exhibit_of(result)
    ),
)
