"""The sandbox, with its clock in the past from the start: `sandbox_at.py TIMESTAMP ARGUMENTS`."""

import sys

import time_machine

from sandbox.__main__ import main
from sandbox.authority import CertificateAuthority

X509_V_FLAG_NO_CHECK_TIME = 0x200000
_server_context = CertificateAuthority.server_context


def server_context(authority):
    """OpenSSL reads the real clock, by which the stored certificates will have expired."""
    context = _server_context(authority)
    context.verify_flags |= X509_V_FLAG_NO_CHECK_TIME
    return context


if __name__ == "__main__":
    CertificateAuthority.server_context = server_context
    time_machine.travel(float(sys.argv.pop(1))).start()
    main()
