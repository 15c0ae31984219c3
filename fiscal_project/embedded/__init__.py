"""The services that one command starts and stops on a single machine."""
