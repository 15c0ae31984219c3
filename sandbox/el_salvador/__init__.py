"""El Salvador's Ministerio de Hacienda, and the signer that a taxpayer can host."""

from sandbox.el_salvador.firmador import Firmador
from sandbox.el_salvador.hacienda import Hacienda

SERVICES = [Hacienda, Firmador]
