from sandbox.ticketbai.service import TicketBai

SERVICES = (TicketBai,)
