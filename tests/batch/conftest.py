from tests.batch.helpers import folder

__all__ = ["folder"]
