"""Visma e-conomic: vouchers, their attachments, and what becomes of them in the books."""
