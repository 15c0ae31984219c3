"""The routes for connections and uploads. Their fields are in camelCase."""
