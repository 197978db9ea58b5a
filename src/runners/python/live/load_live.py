"""Makes the live comparison's runtime the built-in `__ghost_live__`, and leaves the import path alone."""

import builtins
import os
import sys

package = type(sys)("_ghost_live")
package.__path__ = [os.path.join(os.path.dirname(__file__), package.__name__)]
sys.modules[package.__name__] = package
__import__("_ghost_live.runtime")
vars(builtins)["__ghost_live__"] = package.runtime
