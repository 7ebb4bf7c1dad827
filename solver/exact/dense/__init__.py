"""The engine for maps whose labels have many neighbours, such as cities."""
