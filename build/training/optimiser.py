"""Adam in the eigenbasis of each layer's gradient covariances (SOAP; Vyas et al., arXiv 2409.11321).

On a network this small the extra matrices cost little, and it needs far fewer steps than Adam alone.
"""

from __future__ import annotations

import torch
from torch import Tensor

MOMENTUM, MEMORY = 0.95, 0.99
STEPS_PER_BASIS = 100


class Layer:
    """The optimiser's state for one convolution, seen as a matrix of outputs by inputs."""

    def __init__(self, weights: Tensor, locked: int = 0) -> None:
        self.weights = weights
        self.locked = locked  # how many of the first taps may not be pruned
        outputs, inputs = len(weights), weights[0].numel()
        self.mean, self.square = torch.zeros(outputs, inputs), torch.zeros(outputs, inputs)
        self.left_covariance, self.right_covariance = torch.zeros(outputs, outputs), torch.zeros(inputs, inputs)
        self.left, self.right = torch.eye(outputs), torch.eye(inputs)
        self.steps = 0
        self.kept = (weights.detach().flatten(1) != 0).float()  # a weight of 0 was pruned, and stays so

    @torch.no_grad()
    def step(self, rate: float, decay: float) -> None:
        """Move the weights against their gradient, and clear it."""
        assert self.weights.grad is not None
        gradient, self.weights.grad = self.weights.grad.flatten(1) * self.kept, None
        self.steps += 1
        self.left_covariance.addmm_(gradient, gradient.T, beta=MEMORY, alpha=1 - MEMORY)
        self.right_covariance.addmm_(gradient.T, gradient, beta=MEMORY, alpha=1 - MEMORY)
        if self.steps % STEPS_PER_BASIS == 10:
            self._turn_bases()
        self.mean.lerp_(gradient, 1 - MOMENTUM)
        self.square.lerp_((self.left.T @ gradient @ self.right).square_(), 1 - MEMORY)
        turned = self.left.T @ self.mean @ self.right / (self.square.sqrt() + 1e-9)
        unbiased = (1 - MEMORY**self.steps) ** 0.5 / (1 - MOMENTUM**self.steps)
        move = (self.left @ turned @ self.right.T * self.kept).view(self.weights.shape)
        self.weights.mul_(1 - rate * decay).sub_(move, alpha=rate * unbiased)

    def _turn_bases(self) -> None:
        left = torch.linalg.eigh(self.left_covariance.double())[1].float()
        right = torch.linalg.eigh(self.right_covariance.double())[1].float()
        self.square = (left.T @ self.left).square() @ self.square @ (self.right.T @ right).square()
        self.left, self.right = left, right
