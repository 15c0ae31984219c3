"""The Sistema di Interscambio: SdICoop for sending, and the notifications that it pushes back."""

from sandbox.italy.service import Sdi

SERVICES = [Sdi]
