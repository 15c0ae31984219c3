"""New Land: signed JSON documents, registered one at a time."""
