"""What a till does while its tax authority is out of reach, and how it catches up after."""
