"""What is used of scikit-learn, which is slow to import. Import this where it is first needed.

Its packages import each other, so threads that entered by different ones could meet halfway.
"""

from sklearn import config_context
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import Lasso
from sklearn.model_selection import KFold, StratifiedGroupKFold, StratifiedKFold, train_test_split
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors
from sklearn.utils import check_random_state

__all__ = [
    "ConvergenceWarning",
    "KFold",
    "KMeans",
    "KNeighborsClassifier",
    "Lasso",
    "NearestNeighbors",
    "StratifiedGroupKFold",
    "StratifiedKFold",
    "check_random_state",
    "config_context",
    "train_test_split",
]
