"""The `sizing` study: from a site's wind and sun to the best mix and its bid."""
