from sandbox.verifactu.service import Aeat

SERVICES = (Aeat,)
