"""Spain, Basque Country: TicketBAI for Araba, Gipuzkoa and Bizkaia."""
