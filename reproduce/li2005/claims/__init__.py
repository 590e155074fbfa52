"""The paper's claims, and the controls that they should fail under."""
