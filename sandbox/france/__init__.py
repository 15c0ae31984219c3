from sandbox.france.service import France

SERVICES = [France]
